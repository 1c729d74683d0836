from oai2lod.cli import main

if __name__ == "__main__":
    main()
