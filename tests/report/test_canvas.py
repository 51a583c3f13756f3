import io
import re
import zlib

from fontTools.subset import Options
from fontTools.ttLib import TTFont

from jagswrap.report import side_by_side
from jagswrap.report.canvas import write_picture
from jagswrap.report.page import Picture


def embedded_font(folder):
    picture = Picture("words", (3, 1), lambda figure: figure.subplots().set_title("AVA Años"))
    write_picture(picture, folder, ["DejaVu Sans"])
    content = (folder / "words.pdf").read_bytes()
    stream = re.search(rb"/Length1 .*?stream\n(.*?)endstream", content, re.DOTALL)[1]
    return TTFont(io.BytesIO(zlib.decompress(stream)))


def test_a_command_embeds_the_same_letters_without_layout_tables(tmp_path, monkeypatch):
    monkeypatch.setattr(Options, "_drop_tables_default", Options().drop_tables)
    monkeypatch.setattr(side_by_side, "own_process", False)
    whole = embedded_font(tmp_path)
    monkeypatch.setattr(side_by_side, "own_process", True)
    lean = embedded_font(tmp_path)
    assert "GPOS" in whole
    assert "GPOS" not in lean
    for letter in map(ord, "AVños"):
        theirs, ours = (
            list(font["glyf"][font.getBestCmap()[letter]].getCoordinates(font["glyf"])[0])
            for font in (whole, lean)
        )
        assert ours == theirs != []
