"""Small sites with a past, and all that they show."""

import re

from tests.support.site import Site

SOURCE = '[sources.a]\ntype = "csv"\npath = "a.csv"\nid = "id"\n'
SERVER = '[server]\nbase_url = "https://data.example.org/"\n'


def item(key, source="a"):
    return f"oai:data.example.org:{source}/{key}"


class Table(Site):
    """A site whose source `a` is a CSV file of ids and titles."""

    def __init__(self, folder, more="", **titles):
        super().__init__(folder, "")
        self.edit(more)
        if titles:
            self.deliver(**titles)

    def edit(self, more=""):
        self.configure(f"{SERVER}{SOURCE}{more}\n")

    def write(self, **titles):
        rows = "".join(f"{key},{title}\n" for key, title in titles.items())
        (self.folder / "a.csv").write_text(f"id,title\n{rows}", encoding="utf-8")

    def deliver(self, **titles):
        self.write(**titles)
        return self.harvest("--allow-deletions")

    def titles(self):
        found = re.findall(r':a/(\w+)> <\S+/title> "(.*)"', self.export())
        return dict(found)


def history(site, name):
    return site.run("history", "--json", name).json()


def exports(site, *formats):
    """Without the datestamps, which any change moves."""
    moved = r"<(datestamp|responseDate)>[^<]*"
    return [re.sub(moved, "", site.export("--format", f)) for f in ("nt", "oai_dc", *formats)]


sql = Site.sql
