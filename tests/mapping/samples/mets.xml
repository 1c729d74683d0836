<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:m="http://www.loc.gov/mods/v3" xmlns:dv="http://dfg-viewer.de/">
  <dmdSec ID="chapter"><mdWrap><xmlData><m:mods><m:titleInfo><m:title>Preface</m:title></m:titleInfo></m:mods></xmlData></mdWrap></dmdSec>
  <dmdSec ID="book"><mdWrap><xmlData><m:mods><m:titleInfo><m:title>Herbal</m:title></m:titleInfo></m:mods></xmlData></mdWrap></dmdSec>
  <amdSec><digiprovMD ID="links"><mdWrap><xmlData><dv:links><dv:presentation>https://library.example.org/herbal</dv:presentation></dv:links></xmlData></mdWrap></digiprovMD></amdSec>
  <fileSec>
    <fileGrp USE="THUMBS"><file ID="t1"><FLocat xlink:href="https://library.example.org/t1.jpg"/></file></fileGrp>
    <fileGrp USE="MAX"><file ID="m1"><FLocat xlink:href="https://library.example.org/m1.jpg"/></file></fileGrp>
    <fileGrp USE="DEFAULT"><file ID="d1"><FLocat xlink:href="https://library.example.org/d1.jpg"/></file><file ID="d2"><FLocat xlink:href="https://library.example.org/d2.jpg"/></file></fileGrp>
    <fileGrp USE="DOWNLOAD"><file ID="pdf" MIMETYPE="application/pdf"><FLocat xlink:href="https://library.example.org/herbal.pdf"/></file></fileGrp>
    <fileGrp USE="LICENSE"><file ID="l"><FLocat xlink:href="https://library.example.org/license.txt"/></file></fileGrp>
  </fileSec>
  <structMap TYPE="LOGICAL"><div DMDID="series"><mptr xlink:href="https://library.example.org/series.xml"/><div DMDID="book"><fptr FILEID="pdf"/><div DMDID="chapter"/></div></div></structMap>
</mets>
