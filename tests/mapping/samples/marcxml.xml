<record xmlns="http://www.loc.gov/MARC21/slim">
  <leader>00000nam a2200000 i 4500</leader>
  <controlfield tag="008">990101s1998    enk           000 1 eng d</controlfield>
  <datafield tag="020" ind1=" " ind2=" "><subfield code="a">0140449175 (pbk.) :</subfield><subfield code="z">0000000000</subfield></datafield>
  <datafield tag="100" ind1="1" ind2=" "><subfield code="6">880-01</subfield><subfield code="a">Tolstoy, Leo,</subfield><subfield code="d">1828-1910,</subfield><subfield code="e">author.</subfield><subfield code="0">(local)17</subfield><subfield code="0">(DE-588)11864291X</subfield><subfield code="1">http://www.wikidata.org/entity/Q7243</subfield></datafield>
  <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Anna Karenina :</subfield><subfield code="b">a novel /</subfield><subfield code="c">Leo Tolstoy ; translated by Ann Reed.</subfield></datafield>
  <datafield tag="250" ind1=" " ind2=" "><subfield code="a">2nd ed.</subfield></datafield>
  <datafield tag="264" ind1=" " ind2="1"><subfield code="a">[London :</subfield><subfield code="b">Reed &amp; Co.,</subfield><subfield code="c">1998]</subfield></datafield>
  <datafield tag="264" ind1=" " ind2="3"><subfield code="b">A Printer,</subfield><subfield code="c">1999.</subfield></datafield>
  <datafield tag="500" ind1=" " ind2=" "><subfield code="a">Includes a map.</subfield></datafield>
  <datafield tag="520" ind1=" " ind2=" "><subfield code="a">A marriage fails.</subfield></datafield>
  <datafield tag="541" ind1="0" ind2=" "><subfield code="a">Secret donor</subfield></datafield>
  <datafield tag="561" ind1="0" ind2=" "><subfield code="a">Secret owner</subfield></datafield>
  <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Marriage</subfield><subfield code="z">Russia</subfield><subfield code="y">19th century</subfield><subfield code="v">Fiction.</subfield></datafield>
  <datafield tag="650" ind1=" " ind2="7"><subfield code="a">Adultery.</subfield><subfield code="2">fast</subfield><subfield code="0">(OCoLC)fst00797368</subfield></datafield>
  <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Reed, Ann,</subfield><subfield code="e">translator.</subfield></datafield>
  <datafield tag="856" ind1="4" ind2="2"><subfield code="u">https://library.example.org/review</subfield></datafield>
  <datafield tag="856" ind1="4" ind2="0"><subfield code="u">https://library.example.org/anna.PDF</subfield></datafield>
  <datafield tag="856" ind1="4" ind2="0"><subfield code="u">https://library.example.org/anna</subfield></datafield>
  <datafield tag="856" ind1="4" ind2="2"><subfield code="3">Cover image</subfield><subfield code="u">https://library.example.org/cover.jpg</subfield></datafield>
  <datafield tag="880" ind1="1" ind2=" "><subfield code="6">100-01/(N</subfield><subfield code="a">Толстой, Лев,</subfield><subfield code="d">1828-1910.</subfield></datafield>
  <datafield tag="880" ind1="1" ind2="0"><subfield code="6">245-02/(N</subfield><subfield code="a">Анна Каренина /</subfield><subfield code="c">Лев Толстой.</subfield></datafield>
  <datafield tag="949" ind1=" " ind2=" "><subfield code="a">Secret barcode</subfield></datafield>
</record>
