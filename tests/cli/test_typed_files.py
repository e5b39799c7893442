"""A file as a user types it is read like a clean one, or refused with its real cause."""

from pathlib import Path

import pytest
from helpers import ROOT

MODEL = """{"format": 1, "processes": [{"id": "p",
  "nodes": [{"id": "in", "kind": "start"}, {"id": "a"}, {"id": "out", "kind": "end"}],
  "edges": [{"id": "1", "source": "in", "target": "a"}, {"id": "2", "source": "a", "target": "out"}]
}]}"""


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (f"// my model\n{MODEL}", "Remove what stands outside its braces"),
        (f"/* my\n model */\n{MODEL}", "Remove what stands outside its braces"),
        (f"```json\n{MODEL}\n```", "Remove what stands outside its braces"),
        (MODEL.replace('"format": 1', '"format": "1"'), "Write the number 1, without quotes"),
    ],
)
def test_a_mistyped_json_model_is_refused_with_its_cure(command, text, cure):
    Path("m.json").write_text(text)
    done = command("check m.json")
    assert done.code == 2
    assert cure in done.said


def test_commented_json_of_another_program_is_passed_over(command):
    Path("m.json").write_text(MODEL)
    Path("tsconfig.json").write_text('// settings\n{"compilerOptions": {}}')
    assert command("check . --strict").code == 0


@pytest.mark.parametrize(("typed", "code"), [("DE", "de"), ("zh-cn", "zh-CN")])
def test_a_phrase_file_names_its_language_in_any_letter_case(command, typed, code):
    Path("m.json").write_text(MODEL)
    english = (ROOT / "exporters/narration/languages/en.toml").read_text()
    Path("words.toml").write_text(english.replace('language = "en"', f'language = "{typed}"'))
    done = command("generate m.json --language words.toml --format gherkin --out -")
    assert f"# language: {code}\n" in done.out
