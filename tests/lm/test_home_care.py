from functools import cache

import pytest

from asr_factory.files.shipped import shipped
from asr_factory.lm.sources import from_grammar
from asr_factory.search.intent_parser import IntentMatch
from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language

MEANINGS = [
    IntentMatch("CallForHelp", urgent=True),
    IntentMatch("ReportFall", urgent=True),
    IntentMatch("ReportPain", {"body_part": "chest"}, urgent=True),
    IntentMatch("AnswerNo"),
    IntentMatch("PhonePerson", {"person": "daughter"}),
    IntentMatch("RemindMedicine", {"minutes": 25}),
    IntentMatch("LightsOff", {"room": "kitchen"}),
]
SAID = {
    "en": "Help me!|I’ve fallen|My chest hurts|No, thank you|Please call my daughter"
    "|Remind me to take my pills in twenty-five minutes|Turn the kitchen light off",
    "fr": "À l’aide !|Je n'arrive pas à me relever|J'ai mal à la poitrine|Non merci|Appelez ma fille, s'il vous plaît"
    "|Rappelle-moi de prendre mes cachets dans vingt-cinq minutes|Éteins la lumière de la cuisine",
    "nl": "Help!|Ik ben gevallen|Ik heb pijn op m'n borst|Nee, dank u|Bel mijn dochter"
    "|Herinner me over vijfentwintig minuten aan mijn pillen|Doe het licht in de keuken uit",
    "es": "¡Socorro!|Me he caído|Me duele el pecho|No, gracias|Llama a mi hija, por favor"
    "|Recuérdame las pastillas en veinticinco minutos|Apaga la luz de la cocina",
}


@cache
def home_care(code):
    normalize = Language.from_spec(load_spec(code)).normalize
    return from_grammar(shipped("recipes") / "home-care" / f"{code}.yaml", normalize), normalize


@pytest.mark.parametrize("code", SAID)
def test_no_sentence_belongs_to_two_intents(code):
    assert home_care(code)[0].notes == ()


@pytest.mark.parametrize("code", SAID)
def test_everyday_sentences_mean_the_same_in_each_language(code):
    model, normalize = home_care(code)
    assert [model.meanings.resolve(normalize(text)) for text in SAID[code].split("|")] == MEANINGS


@pytest.mark.parametrize("code", ["fr", "nl", "es"])
def test_the_languages_share_their_intents_slots_and_values(code):
    ours, english = (home_care(each)[0].meanings for each in (code, "en"))
    assert (ours.intents, ours.urgent) == (english.intents, ("CallForHelp", "ReportFall"))
    assert {slot[:2] for slot in ours.slot_values} == {slot[:2] for slot in english.slot_values}


URGENT = {
    "en": "help help help|somebody please|I'm having a heart attack|I'm bleeding|fire|I have chest pain",
    "fr": "je ne sais plus respirer|je fais une crise cardiaque|je saigne|au feu|j'ai une douleur dans la poitrine",
    "nl": "help help help|ik heb een hartaanval|ik bloed|er is brand|ik heb pijn op de borst",
    "es": "ayuda ayuda ayuda|me está dando un infarto|estoy sangrando|fuego|tengo dolor en el pecho",
}
UNWELL_AND_WELL = {
    "en": ("No, I'm not okay", "No, I'm okay"),
    "fr": ("Non, ça ne va pas", "Non, je vais bien"),
    "nl": ("Nee, het gaat niet goed", "Nee, het gaat goed"),
    "es": ("No, no estoy bien", "Estoy bien"),
}


@pytest.mark.parametrize("code", URGENT)
def test_danger_to_life_is_urgent(code):
    model, normalize = home_care(code)
    assert all(model.meanings.resolve(normalize(text)).urgent for text in URGENT[code].split("|"))


@pytest.mark.parametrize("code", UNWELL_AND_WELL)
def test_a_denial_of_being_well_is_no_cancellation_and_a_cancellation_is_risky(code):
    model, normalize = home_care(code)
    meanings = [model.meanings.resolve(normalize(text)) for text in UNWELL_AND_WELL[code]]
    assert meanings == [IntentMatch("ReportPain"), IntentMatch("CancelAlarm", risky=True)]
