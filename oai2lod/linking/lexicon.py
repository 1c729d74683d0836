"""Words whose part in a title the matcher knows beforehand, folded as `text.fold` does.

Languages that are missing here rely on how often their words and titles occur in the records.
"""

from oai2lod.text import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


FILLERS = _words(
    """a an the of and or in on for to with by from at as its into via is are s
    le la les l un une de des du d et en dans pour sur au aux par
    der die das ein eine einer und von zu zur zum im mit für über dem den
    el los las y del con para por il lo gli di della e o os do da dos em het een van och og av
    и в на о с по для και η το του της των"""
)

# A title made of these alone names a kind of thing, not a work.
GENERIC = _words(
    """editorial editorials editor editors guest chair chairs chairman president message note notes
    untitled unknown unidentified no title none without annual quarterly monthly final progress
    report reports preface foreword introduction introductory conclusion conclusions afterword
    epilogue prologue letter letters correspondence book books review reviews received column
    news newsletter bulletin announcement announcements obituary obituaries memoriam index author
    authors subject contents table front back cover matter page board masthead acknowledgements
    acknowledgments reviewers abstract abstracts summary references bibliography appendix glossary
    discussion comment comments commentary reply response erratum errata corrigendum correction
    corrections keynote address invited talk panel session welcome opening closing remarks special
    issue full complete volume vol part chapter number minutes agenda meeting proceedings calendar
    call papers contributors about this information instructions advertisement advertisements
    photograph photo portrait postcard image drawing sketch map fragment figure dataset data set
    tutorial demo demonstration poster extended paper poems works selected collected miscellaneous
    sans titre préface avant propos présentation sommaire rapport annuel compte comptes rendu rendus
    ohne titel vorwort einleitung inhalt inhaltsverzeichnis jahresbericht rezension rezensionen
    impressum sin sem título presentación introducción prólogo índice reseña reseñas informe anual
    apresentação introdução relatório senza titolo editoriale prefazione introduzione recensioni
    zonder voorwoord inleiding jaarverslag без названия предисловие введение содержание от редакции
    редактора отчет годовой χωρίς τίτλο πρόλογος εισαγωγή"""
)

# Added before or after a title, these make it the title of another work about the first.
SEQUELS = _words(
    """erratum errata corrigendum corrigenda correction corrections corrected addendum retraction
    reply replies response responds respond rejoinder re comment comments commentary concern
    supplement supplementary supplemental appendix additional dataset replication slides sequel
    revisited continued concluded berichtigung korrektur correctif corrección correção"""
)

# What follows a title in a citation, and is often left attached to it.
CITATION = _words(
    """proc proceedings conf conference symposium symp workshop journal trans transactions intl int
    pp pages tech technical thesis dissertation submitted unpublished manuscript appear press"""
)

PARTS = _words(
    """part parts pt vol volume no number issue chapter book series section appendix phase
    teil band bd heft tome partie parte tomo deel том часть выпуск"""
)

# "A on B" is not "B on A".
DIRECTED = _words("to from on in into of for by with an von zu de à")

NEGATIONS = _words("no non not without")

_NUMBER_NAMES = (
    "one two three four five six seven eight nine ten eleven twelve",
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth",
    "erster zweiter dritter vierter funfter",
    "premiere deuxieme troisieme quatrieme cinquieme",
    "一 二 三 四 五 六 七 八 九 十",
    "上 中 下",
)
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN_TENS = ("", "x", "xx", "xxx", "xl", "l", "lx")

NUMBERS = {
    name: str(number) for names in _NUMBER_NAMES for number, name in enumerate(names.split(), 1)
} | {
    _ROMAN_TENS[number // 10] + _ROMAN_UNITS[number % 10]: str(number)
    for number in range(1, 70)
    if number != 50
}

PARTICLES = _words("van von der den de del della di da do dos du la le el al ter ten y")

# Roles, honours and placeholders, which stand among creators but name nobody.
NO_NAME = _words(
    """anonymous anon unknown unidentified none null various others author authors creator editor
    editors eds aut edt jr sr iii dr prof phd the of for"""
)

# What publishers' names have in common.
TRADE = FILLERS | _words("press books publishers publishing pub co inc ltd verlag university")
