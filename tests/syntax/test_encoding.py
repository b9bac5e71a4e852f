import codecs

import pytest

from prolog_ib.errors import PrologSyntaxError
from prolog_ib.syntax import decode_source

TEXT = "drink(café, '€2').\nend.\n"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16-le", "utf-16-be")),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-32"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.encode() + b"\x1a",
    ],
)
def test_every_saved_form_gives_the_same_text(data):
    assert decode_source(data) == (TEXT, None)


def test_windows_1252_is_read_with_a_warning():
    text, warning = decode_source(TEXT.encode("cp1252"))
    assert text == TEXT
    assert "Windows-1252" in warning


@pytest.mark.parametrize("data", [b"%PDF-1.4\x00\x01\x02 stream", b"\xff\xfea\x00b"])
def test_a_binary_file_is_refused(data):
    with pytest.raises(PrologSyntaxError, match="binary"):
        decode_source(data)
