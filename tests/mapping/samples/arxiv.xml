<arXiv xmlns="http://arxiv.org/OAI/arXiv/">
  <id>2101.00001</id><created>2021-01-01</created><updated>2021-02-02</updated>
  <authors><author><keyname>Zed</keyname><forenames>A. B.</forenames><suffix>Jr</suffix><affiliation>Somewhere</affiliation></author><author><keyname>ABC Collaboration</keyname></author></authors>
  <title>On lines that
  wrap</title>
  <categories>math.CO cs.DM</categories><doi>10.1234/a 10.1234/b</doi>
  <license>http://creativecommons.org/licenses/by/4.0/</license><abstract>  We wrap.
  </abstract>
</arXiv>
