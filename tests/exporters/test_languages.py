"""Scenarios in German, and in a team's own language."""

import re
import tomllib

import pytest
from bdd import RUNNERS, define_own_steps, replay, run
from behave.i18n import languages as behave_languages
from behave.parser import parse_feature
from gherkin.dialect import DIALECTS
from gherkin.parser import Parser
from helpers import ROOT, SAMPLES, priopath, refusal
from priopath import converters, core, exporters
from priopath.exporters.narration.language import Sentence
from priopath.exporters.narration.phrase_file import language_named

FOLDER = ROOT / "exporters" / "narration" / "languages"
ENGLISH = (FOLDER / "en.toml").read_text("utf-8")
MODEL = SAMPLES / "insurance-claim.bpmn"
CLAIM = core.generate(converters.read(MODEL)[0])

# Model-written. It has other quotation marks, no spaces, and the placeholders in another order.
JAPANESE = """
language = "ja"
[steps]
start = "プロセスが「{event}」で始まる"
will_answer = "「{task}」が応答する予定"
will_fail = "エラー「{error}」で「{task}」が失敗する予定"
will_wait = "「{task}」が保留される予定"
does = "「{task}」を{actor}が行う"
done = "「{task}」が完了する"
fails = "エラー「{error}」で「{task}」が失敗する"
timer = "タイマー「{event}」が切れる"
message = "メッセージ「{event}」が届く"
event = "イベント「{event}」が起きる"
system = "「{task}」をシステムが行う"
reaches = "「{event}」に達する"
waiting = "「{task}」が待機中 (a/b)"
cancelled = "「{task}」が取り消される"
ends = "プロセスが終わる"
ends_with = "プロセスが「{event}」で終わる"
"""


def phrase_file(folder, text):
    (folder / "phrases.toml").write_text(text, "utf-8")
    return folder / "phrases.toml"


def test_german_has_every_phrase_and_there_are_sixteen_sentences():
    assert language_named(FOLDER / "de.toml").untranslated == ()
    assert list(tomllib.loads(ENGLISH)["steps"]) == list(Sentence)
    assert len(Sentence) <= 16


def test_german_is_grammatical_after_a_keyword_and_alone():
    feature = exporters.render(CLAIM, "gherkin", language="de")
    assert feature.startswith("# language: de\n")
    assert '    Wenn Clerk "Write to customer" erledigt\n' in feature
    assert '    Dann führt das System "Pay out" aus\n' in feature
    manual = exporters.render(CLAIM, "markdown", language="de")
    assert '| Clerk erledigt "Write to customer" |' in manual
    assert 'Das System führt "Pay out" aus' in manual


@pytest.mark.slow
@pytest.mark.parametrize("runner", RUNNERS)
def test_a_teams_own_language_runs(tmp_path, runner):
    folder, phrases = tmp_path / "features", phrase_file(tmp_path, JAPANESE)
    result = priopath("generate", MODEL, "--language", phrases, "--format", runner, "--out", folder)
    assert "the phrase file lacks" in result.stderr
    assert "「Check policy」をClerkが行う" in (folder / "insurance-claim.feature").read_text(
        "utf-8"
    )
    replay(folder, [CLAIM], phrases)
    define_own_steps(runner, folder, [CLAIM])
    done = run(runner, folder)
    assert done.code == 0, done.output


def test_every_language_that_gherkin_knows_gives_the_same_steps(tmp_path):
    def steps_in(code):
        phrases = phrase_file(tmp_path, ENGLISH.replace('"en"', f'"{code}"'))
        feature = exporters.render(CLAIM, "gherkin", language=phrases)
        scenarios = Parser().parse(feature)["feature"]["children"]
        counts = [len(each["scenario"]["steps"]) for each in scenarios]
        if code in behave_languages and code not in ("fa", "tr"):  # it has older words for these
            assert [len(each.steps) for each in parse_feature(feature).scenarios] == counts, code
        return counts

    english = steps_in("en")
    assert sum(english) > 30
    assert [code for code in DIALECTS if steps_in(code) != english] == []


def test_a_phrase_file_may_choose_among_gherkins_keywords(tmp_path):
    chosen = (
        '[keywords]\nscenario = "Senaryo"\ngiven = "Diyelim ki"\nwhen = "Eğer ki"\nthen = "O zaman"'
    )
    phrases = phrase_file(tmp_path, ENGLISH.replace('"en"', '"tr"') + chosen)
    feature = parse_feature(exporters.render(CLAIM, "gherkin", language=phrases))
    assert [step.keyword for step in feature.scenarios[0].steps[:3]] == [
        "Diyelim ki",
        "Eğer ki",
        "O zaman",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"en"', '"xx"', "a language that Gherkin knows"),
        ("\ndone = ", "\ndon = ", 'don is not known. Did you mean "done"'),
        ("\ndone = ", "\n# done = ", "lacks done"),
        ('"{task}" is done', '"{job}" is done', "done must hold {task} once"),
        ('"{task}" is done', '"{task.__class__}" is done', "done must hold {task} once"),
        ('"{task}" is done', '"{task}" is waiting', "done could be taken for waiting"),
        ("[titles]", '[keywords]\nwhen = "If"\n[titles]', "when must be one of"),
        ("[titles]", "[title]", '"title" is no section'),
        ("[titles]", "[titles", "is not a phrase file in TOML"),
        ("\ndone = ", "\ndone =\xa0", "Replace its no-break spaces"),
        ('"straight through"', "“straight through”", "Use straight quotes"),
        ('plain = "straight through"', "plain = 1", "plain must be one line of text"),
    ],
)
def test_a_fault_in_a_phrase_file_is_named(tmp_path, old, new, message):
    phrases = phrase_file(tmp_path, ENGLISH.replace(old, new))
    with pytest.raises(core.PriopathError, match=f"phrases.toml: .*{re.escape(message)}"):
        exporters.render(CLAIM, "gherkin", language=phrases)


def test_an_unknown_language_points_to_the_file_to_translate():
    assert "en.toml" in refusal(priopath("generate", MODEL, "--language", "fr", "--out", "-"))
