<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <titleInfo type="translated" xml:lang="en"><title>The mysterious island</title></titleInfo>
  <titleInfo xml:lang="fr"><nonSort>L'</nonSort><title>île mystérieuse</title><subTitle>roman</subTitle><partNumber>2</partNumber></titleInfo>
  <name type="personal" valueURI="https://names.example.org/verne"><namePart type="date">1828-1905</namePart><namePart type="given">Jules</namePart><namePart type="family">Verne</namePart><role><roleTerm type="code">aut</roleTerm><roleTerm type="text">Auteur du texte</roleTerm></role></name>
  <name><namePart>Férat, Jules</namePart><role><roleTerm valueURI="http://id.loc.gov/vocabulary/relators/ill">Dessinateur</roleTerm></role></name>
  <name type="corporate"><namePart>France.</namePart><namePart>Ministère de la marine</namePart></name>
  <name><namePart>Rich, Ada</namePart><role><roleTerm>former owner</roleTerm></role></name>
  <typeOfResource>text</typeOfResource>
  <originInfo eventType="digitization"><publisher>Scan Centre</publisher><dateIssued>2020</dateIssued></originInfo>
  <originInfo><place><placeTerm type="code">fr</placeTerm><placeTerm type="text">Paris :</placeTerm></place><publisher>Hetzel,</publisher><dateIssued>[1874-75]</dateIssued><dateIssued encoding="marc" point="start">1874</dateIssued><dateIssued encoding="marc" point="end">1875</dateIssued></originInfo>
  <language><languageTerm type="text">French</languageTerm><languageTerm type="code">fre</languageTerm></language>
  <note>With plates.</note>
  <note type="admin">Secret shelf</note>
  <abstract>Five men and a balloon.</abstract>
  <subject authority="lcsh"><topic>Castaways</topic><geographic>Pacific Ocean</geographic><genre>Fiction</genre></subject>
  <subject><topic valueURI="https://terms.example.org/balloons">Balloons</topic><topic>Volcanoes</topic></subject>
  <subject><geographic valueURI="https://places.example.org/richmond">Richmond</geographic><cartographics><coordinates>37.54, -77.44</coordinates></cartographics></subject>
  <relatedItem type="series"><titleInfo><title>Voyages extraordinaires</title></titleInfo><name><namePart>Not the author</namePart></name></relatedItem>
  <identifier type="doi">doi:10.1234/island</identifier>
  <identifier type="isbn" invalid="yes">123</identifier>
  <location><url access="preview">https://library.example.org/island-small</url><url access="raw object">https://library.example.org/island-file</url><url usage="primary">https://library.example.org/island</url></location>
  <accessCondition type="use and reproduction" xlink:href="https://creativecommons.org/publicdomain/mark/1.0/">Public domain</accessCondition>
</mods>
