from market.rulebooks.codes import code_key, look_alike_hint, look_alikes

LATIN, GREEK = "KOMOTINI_1", "ΚΟΜΟΤΙΝΙ_1"


def test_codes_match_whatever_their_case_spaces_and_way_of_typing_an_accent():
    assert code_key(" E\N{COMBINING ACUTE ACCENT}IRE_1 ") == code_key("Éire_1") == "éire_1"


def test_a_code_has_a_look_alike_in_each_alphabet():
    assert look_alikes(LATIN.lower()) == look_alikes(GREEK) == [LATIN, GREEK]


def test_only_a_code_typed_in_the_other_alphabet_gets_a_hint():
    assert f"differs from {LATIN} only by Greek letters" in look_alike_hint(f" {GREEK} ", LATIN)
    assert look_alike_hint("KOMOTINI_2", LATIN) == ""
