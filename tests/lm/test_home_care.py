from functools import cache

import pytest

from asr_factory.files.shipped import shipped
from asr_factory.lm.sources import from_grammar
from asr_factory.search.intent_parser import IntentMatch
from asr_factory.spec.loading import load_spec, shipped_names
from asr_factory.spec.model import Spec
from asr_factory.text.language import Language
from asr_factory.text.voices import find_voice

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
    "de": "Hilfe!|Hilfe, ich bin gestürzt|Ich habe Schmerzen in der Brust|Nein, danke|Bitte ruf meine Tochter an"
    "|Erinnere mich in fünfundzwanzig Minuten an meine Tabletten|Mach das Licht in der Küche aus",
    "it": "Aiuto!|Aiuto, sono caduta|Mi fa male il petto|No, grazie|Chiama mia figlia, per favore"
    "|Ricordami di prendere le medicine tra venticinque minuti|Spegni la luce in cucina",
    "pt": "Socorro!|Socorro, eu caí|Dói-me o peito|Não, obrigada|Liga para a minha filha, por favor"
    "|Lembra-me de tomar os comprimidos daqui a vinte e cinco minutos|Apaga a luz da cozinha",
    "pl": "Ratunku!|Pomocy, upadłam|Boli mnie w klatce piersiowej|Nie, dziękuję|Proszę zadzwonić do córki"
    "|Przypomnij mi o lekach za dwadzieścia pięć minut|Zgaś światło w kuchni",
    "ro": "Ajutor!|Ajutor, am căzut|Mă doare în piept|Nu, mulțumesc|Sună la fiica mea, te rog"
    "|Amintește-mi să iau pastilele peste douăzeci și cinci de minute|Stinge lumina în bucătărie",
    "cs": "Pomoc!|Pomoc, upadla jsem|Bolí mě na hrudi|Ne, děkuji|Zavolej dceři, prosím"
    "|Připomeň mi léky za dvacet pět minut|Zhasni v kuchyni",
    "ca": "Socors!|Ajuda, he caigut|Em fa mal el pit|No, gràcies|Truca a la meva filla, si us plau"
    "|Recorda'm les pastilles d'aquí a vint-i-cinc minuts|Apaga el llum de la cuina",
}


@cache
def home_care(code):
    if code in shipped_names(shipped("languages")):
        spec = load_spec(code)
    else:  # the text rules that `new` writes, without its search for the phones
        spec = Spec(language=code, name=code, voice=code, text={"replace": find_voice(code).facts.replace})
    normalize = Language.from_spec(spec).normalize
    return from_grammar(shipped("recipes") / "home-care" / f"{code}.yaml", normalize), normalize


@pytest.mark.parametrize("code", SAID)
def test_no_sentence_belongs_to_two_intents(code):
    assert home_care(code)[0].notes == ()


@pytest.mark.parametrize("code", SAID)
def test_everyday_sentences_mean_the_same_in_each_language(code):
    model, normalize = home_care(code)
    assert [model.meanings.resolve(normalize(text)) for text in SAID[code].split("|")] == MEANINGS


@pytest.mark.parametrize("code", sorted(SAID.keys() - {"en"}))
def test_the_languages_share_their_intents_slots_and_values(code):
    ours, english = (home_care(each)[0].meanings for each in (code, "en"))
    assert (ours.intents, ours.urgent) == (english.intents, ("CallForHelp", "ReportFall"))
    assert ours.risky == english.risky
    values = [{(slot[0], slot[1], slot.urgent) for slot in each.slot_values} for each in (ours, english)]
    assert values[0] == values[1]


def test_every_shipped_grammar_is_tested_here_and_has_a_dialogue():
    assert sorted(SAID) == shipped_names(shipped("recipes") / "home-care") == sorted(URGENT) == sorted(UNWELL_AND_WELL)
    assert set(SAID) <= set(shipped_names(shipped("recipes") / "dialogue"))


URGENT = {
    "en": "help help help|somebody please|I'm having a heart attack|I'm bleeding|fire|I have chest pain",
    "fr": "je ne sais plus respirer|je fais une crise cardiaque|je saigne|au feu|j'ai une douleur dans la poitrine",
    "nl": "help help help|ik heb een hartaanval|ik bloed|er is brand|ik heb pijn op de borst",
    "es": "ayuda ayuda ayuda|me está dando un infarto|estoy sangrando|fuego|tengo dolor en el pecho",
    "de": "Hilfe Hilfe Hilfe|ich kriege keine Luft|ich habe einen Herzinfarkt|ich blute|es brennt|Brustschmerzen",
    "it": "aiuto aiuto aiuto|non respiro|ho un infarto|perdo sangue|al fuoco|ho un dolore al petto|sono caduto",
    "pt": "me ajuda|não consigo respirar|estou a ter um enfarte|estou sangrando|fogo|estou com dor no peito",
    "pl": "pomocy pomocy pomocy|nie mogę oddychać|mam zawał|krwawię|pali się|boli mnie serce|upadłem",
    "ro": "ajutați-mă|nu pot să respir|fac infarct|sângerez|foc|am o durere în piept|nu mă pot ridica",
    "cs": "pomoc pomoc pomoc|nemůžu dýchat|mám infarkt|krvácím|hoří|tlačí mě na hrudi|upadl jsem",
    "ca": "ajudeu-me|no puc respirar|tinc un infart|estic sagnant|foc|tinc dolor al pit|no em puc aixecar",
}
UNWELL_AND_WELL = {
    "en": ("No, I'm not okay", "No, I'm okay"),
    "fr": ("Non, ça ne va pas", "Non, je vais bien"),
    "nl": ("Nee, het gaat niet goed", "Nee, het gaat goed"),
    "es": ("No, no estoy bien", "Estoy bien"),
    "de": ("Nein, mir geht es nicht gut", "Nein, mir geht es gut"),
    "it": ("No, non sto bene", "Sto bene"),
    "pt": ("Não estou bem", "Estou bem"),
    "pl": ("Nie czuję się dobrze", "Czuję się dobrze"),
    "ro": ("Nu sunt bine", "Sunt bine"),
    "cs": ("Nejsem v pořádku", "Jsem v pořádku"),
    "ca": ("No estic bé", "Estic bé"),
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
