<lido:lido xmlns:lido="http://www.lido-schema.org" xmlns="http://www.lido-schema.org" xmlns:gml="http://www.opengis.net/gml">
  <lidoRecID>museum/9</lidoRecID>
  <descriptiveMetadata xml:lang="de">
    <objectClassificationWrap><objectWorkTypeWrap><objectWorkType><conceptID lido:source="AAT">300041273</conceptID><term>Druck</term><term lido:addedSearchTerm="yes">Grafik</term></objectWorkType></objectWorkTypeWrap>
      <classificationWrap><classification lido:type="europeana:type"><term>IMAGE</term></classification></classificationWrap></objectClassificationWrap>
    <objectIdentificationWrap>
      <titleWrap><titleSet><appellationValue lido:pref="alternate">Nashorn</appellationValue><appellationValue lido:pref="preferred">Rhinocerus</appellationValue></titleSet></titleWrap>
      <repositoryWrap><repositorySet><repositoryName><legalBodyName><appellationValue>Kabinett</appellationValue></legalBodyName></repositoryName><workID>K 9</workID></repositorySet></repositoryWrap>
    </objectIdentificationWrap>
    <eventWrap>
      <eventSet><event><eventType><conceptID>http://terminology.lido-schema.org/lido00007</conceptID></eventType>
        <eventActor><actorInRole><actor><actorID>p/1</actorID><actorID>https://d-nb.info/gnd/11852786X</actorID><nameActorSet><appellationValue>Dürer, Albrecht</appellationValue></nameActorSet><vitalDatesActor><earliestDate>1471</earliestDate></vitalDatesActor></actor></actorInRole></eventActor>
        <eventActor><actorInRole><actor><actorID>https://names.example.org/master</actorID><nameActorSet><appellationValue>Meister A</appellationValue></nameActorSet></actor><attributionQualifierActor>Werkstatt</attributionQualifierActor></actorInRole></eventActor>
        <eventDate><displayDate>um 1515</displayDate><date><earliestDate>1515</earliestDate><latestDate>1516</latestDate></date></eventDate>
        <eventPlace><place><namePlaceSet><appellationValue>Nürnberg</appellationValue></namePlaceSet><gml><gml:Point><gml:pos>49.45 11.08</gml:pos></gml:Point></gml></place></eventPlace>
      </event></eventSet>
      <eventSet><event><eventType><term>Erwerb</term></eventType><eventActor><actorInRole><actor><nameActorSet><appellationValue>Händler</appellationValue></nameActorSet></actor></actorInRole></eventActor><eventDate><displayDate>1950</displayDate></eventDate></event></eventSet>
    </eventWrap>
    <objectRelationWrap><subjectWrap><subjectSet><subject><subjectConcept><conceptID>http://iconclass.org/25F25</conceptID><term>25 F 25</term><term>Dickhäuter</term></subjectConcept></subject></subjectSet></subjectWrap></objectRelationWrap>
  </descriptiveMetadata>
  <administrativeMetadata>
    <recordWrap><recordSource><legalBodyName><appellationValue>Example Museum</appellationValue></legalBodyName></recordSource><recordInfoSet><recordInfoLink>https://museum.example.org/9</recordInfoLink></recordInfoSet></recordWrap>
    <resourceWrap>
      <resourceSet><resourceRepresentation lido:type="image_thumb"><linkResource>https://museum.example.org/9-s.jpg</linkResource></resourceRepresentation><resourceRepresentation lido:type="image_master"><linkResource>https://museum.example.org/9.jpg</linkResource></resourceRepresentation>
        <rightsResource><rightsType><conceptID>https://creativecommons.org/publicdomain/zero/1.0/</conceptID></rightsType></rightsResource></resourceSet>
      <resourceSet><resourceRepresentation><linkResource>https://museum.example.org/9-back.jpg</linkResource></resourceRepresentation></resourceSet>
    </resourceWrap>
  </administrativeMetadata>
</lido:lido>
