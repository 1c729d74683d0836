from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from oai2lod import text


@given(st.text(st.characters(max_codepoint=0x100) | st.sampled_from("\ud800\uffff𝄞")))
def test_any_text_stays_text_in_xml(raw):
    element = etree.fromstring(f'<a b="{text.xml_attribute(raw)}">{text.xml_text(raw)}</a>')
    assert (element.text or "") == element.get("b") == text.xml_safe(raw)


def test_terminal_controls_are_spelled_out():
    assert text.printable("a\x1b[2J\r\x9bé\n") == "a\\x1b[2J\\r\\x9bé\n"


def test_folding_drops_a_tatweel_but_keeps_the_words_of_a_maqaf_apart():
    assert text.fold("كتـاب בֵּית־סֵפֶר") == "كتاب בית־ספר"


def test_folding_drops_case_and_accents_in_any_script():
    assert text.fold("Ørsted, ΑΘΉΝΑΣ Straße") == text.fold("orsted, αθηνας strasse")
