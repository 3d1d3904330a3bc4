import ast
import re

from wormsym._experiments.wording import percent
from wormsym.workflow.fingerprint import PACKAGE

# Stored numbers stay exact.
NO_MESSAGES = ("io/tables.py",)


def test_a_share_of_minus_zero_has_no_sign():
    assert (percent(-0.0), percent(-0.0123)) == ("0%", "-1.23%")


def test_no_message_can_round_a_number_to_minus_zero():
    signed = [
        f"{path}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        if not path.relative_to(PACKAGE).as_posix().startswith(NO_MESSAGES)
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.FormattedValue)
        and node.format_spec
        and re.fullmatch(r"f'[^z]*[fg%]'", ast.unparse(node.format_spec))
    ]
    assert not signed, "give these formats the option z"
