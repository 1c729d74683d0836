<lom xmlns="http://ltsc.ieee.org/xsd/LOM">
  <general><title><string language="en" xml:lang="en">Fractions</string></title><keyword><string>maths</string></keyword></general>
  <lifeCycle>
    <contribute><role><source>LOMv1.0</source><value>author</value></role><entity>BEGIN:VCARD
FN:Ida Berg
EMAIL:Secret@example.org
END:VCARD</entity><date><dateTime>2012-03-04</dateTime></date></contribute>
    <contribute><role><value>validator</value></role><entity>Per Dahl</entity></contribute>
  </lifeCycle>
  <metaMetadata><contribute><role><value>author</value></role><entity>A Cataloguer</entity><email>Secret@example.org</email></contribute></metaMetadata>
  <technical><location>https://school.example.org/fractions</location></technical>
  <rights><description><string>Free for schools</string></description></rights>
</lom>
