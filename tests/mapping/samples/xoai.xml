<metadata xmlns="http://www.lyncode.com/xoai">
  <element name="dc">
    <element name="contributor"><element name="author"><element name="none"><field name="value">Berg, Ida</field><field name="authority">0000-0002-1825-0097</field><field name="confidence">600</field><field name="value">Aas, Ola</field></element></element></element>
    <element name="date"><element name="issued"><element name="none"><field name="value">2021</field></element></element></element>
    <element name="description"><element name="provenance"><element name="en"><field name="value">Submitted by Secret Person</field></element></element></element>
    <element name="title"><element name="en_US"><field name="value">Glaciers</field></element></element>
  </element>
  <element name="bundles">
    <element name="bundle"><field name="name">LICENSE</field><element name="bitstreams"><element name="bitstream"><field name="url">https://repo.example.org/Secret.txt</field></element></element></element>
    <element name="bundle"><field name="name">ORIGINAL</field><element name="bitstreams">
      <element name="bitstream"><field name="url">https://repo.example.org/data.zip</field></element>
      <element name="bitstream"><field name="format">application/pdf</field><field name="url">https://repo.example.org/thesis.pdf</field><field name="primary">true</field></element></element></element>
    <element name="bundle"><field name="name">THUMBNAIL</field><element name="bitstreams"><element name="bitstream"><field name="url">https://repo.example.org/thesis.jpg</field></element></element></element>
  </element>
  <element name="repository"><field name="mail">Secret@example.org</field></element>
</metadata>
