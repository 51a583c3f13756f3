import pytest

from jagswrap.core.names import option
from jagswrap.core.units import span_text
from jagswrap.inputs.spans import parse_span


@pytest.mark.parametrize("text", ["1 day", "7 days", "30 days", "1 month", "4.5 months"])
def test_a_span_is_worded_as_it_was_given(text):
    assert span_text(parse_span(text, option.recall)) == text
