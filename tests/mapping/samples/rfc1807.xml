<rfc1807 xmlns="http://info.internet.isi.edu:80/in-notes/rfc/files/rfc1807.txt">
  <bib-version>v2</bib-version><id>UNI//TR-7</id><entry>May 9, 1995</entry><organization>Example University</organization>
  <title>Sorting twice</title><author>Zed, A.</author><contact>Secret street 1</contact><author>Abel, B.</author><date>April 1995</date>
  <handle>hdl:1234/tr7</handle><other_access>URL:https://reports.example.org/7.pdf</other_access><keyword>sorting</keyword><abstract>Once is enough.</abstract>
</rfc1807>
