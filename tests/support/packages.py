"""Submission packages to deliver."""

import zipfile

from tests.support.upstream import dc

XSLT = b'<xsl:stylesheet version="2.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>'


def package_files(titles, id="first", created="2024-01-01", provider="museum", collection="sites"):
    """The files of a package, by name. An item whose title is None is a deletion."""
    files, lines = {"map.xsl": XSLT}, []
    for own, title in titles.items():
        if title is None:
            lines.append(f'<item id="{own}" deleted="true"/>')
            continue
        lines.append(f'<item id="{own}" native="{own}/native.xml" mapped="{own}/mapped.xml"/>')
        files[f"{own}/native.xml"] = f"<site><name>{title}</name><owner>Private</owner></site>"
        files[f"{own}/mapped.xml"] = dc(title=title)
    head = f'provider="{provider}" collection="{collection}" id="{id}" created="{created}"'
    body = "\n".join(lines)
    return files | {"manifest.xml": f'<package {head} xslt="map.xsl">\n{body}\n</package>'}


def write_zip(path, files):
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path
