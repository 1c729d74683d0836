<dim xmlns="http://www.dspace.org/xmlns/dspace/dim">
  <field mdschema="dc" element="contributor" qualifier="author" authority="0000-0002-1825-0097">Berg, Ida</field>
  <field mdschema="dc" element="contributor" qualifier="author" authority="5b1c-local">Aas, Ola</field>
  <field mdschema="dc" element="contributor" qualifier="advisor">Dahl, Per</field>
  <field mdschema="dc" element="date" qualifier="accessioned">2022-05-05T10:00:00Z</field>
  <field mdschema="dc" element="date" qualifier="available">2022-05-05T10:00:00Z</field>
  <field mdschema="dc" element="date" qualifier="issued">2021</field>
  <field mdschema="dc" element="identifier" qualifier="uri">https://hdl.handle.net/1234/5</field>
  <field mdschema="dc" element="description" qualifier="provenance" lang="en">Submitted by Secret Person</field>
  <field mdschema="dc" element="description">A thesis.</field>
  <field mdschema="dc" element="description" qualifier="abstract" lang="en_US">Ice moves.</field>
  <field mdschema="dc" element="relation" qualifier="ispartofseries">Reports;5</field>
  <field mdschema="dc" element="rights" qualifier="uri" lang="*">https://creativecommons.org/licenses/by/4.0/</field>
  <field mdschema="dc" element="title" lang="*">Glaciers</field>
  <field mdschema="dc" element="creator" qualifier="orcid">0000-0002-1825-0097</field>
  <field mdschema="thesis" element="degree" qualifier="name">PhD</field>
  <field mdschema="local" element="contact" qualifier="email">Secret@example.org</field>
</dim>
