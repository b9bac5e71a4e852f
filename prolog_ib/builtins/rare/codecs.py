"""Text as bytes, and digests of it."""

from __future__ import annotations

import base64
import hashlib
from typing import TYPE_CHECKING
from uuid import uuid4

from prolog_ib.builtins.arguments import atom, boolean, code_list, one_of, options, text
from prolog_ib.builtins.streams.encodings import CODECS, encoding_named
from prolog_ib.engine.registry import builtin
from prolog_ib.terms import NIL, Str, Term, Var, make_list
from prolog_ib.terms.errors import error, representation_error

if TYPE_CHECKING:
    from prolog_ib.engine.machine import Machine


def _codec(name: Term) -> str:
    return CODECS[encoding_named(atom(name))]


def _bytes(term: Term, encoding: Term) -> bytes:
    try:
        return text(term).encode(_codec(encoding), "surrogateescape")
    except UnicodeEncodeError:
        raise representation_error("encoding") from None


@builtin("string_bytes", reads="+++")
def string_bytes(m: Machine, string: Term, data: Term, encoding: Term) -> bool:
    if type(string) is Var:
        return m.unify(string, Str(_bytes(data, "octet").decode(_codec(encoding), "replace")))
    return m.unify(data, code_list(m, _bytes(string, encoding).decode("latin-1")))


@builtin("base64_encoded", reads="+++")
def base64_encoded(m: Machine, plain: Term, encoded: Term, wanted: Term) -> bool:
    settings = options(wanted)
    is_url = one_of("charset", settings.get("charset", "classic"), "classic url") == "url"
    symbols, encoding = b"-_" if is_url else b"+/", settings.get("encoding", "utf8")
    make = str if one_of("as", settings.get("as", "string"), "string atom") == "atom" else Str
    if type(plain) is not Var:
        result = base64.b64encode(_bytes(plain, encoding), symbols).decode()
        is_padded = boolean(settings.get("padding", "true"))
        return m.unify(encoded, make(result if is_padded else result.rstrip("=")))
    digits = text(encoded)
    try:
        data = base64.b64decode(digits + "=" * (-len(digits) % 4), symbols, validate=True)
    except ValueError:
        raise error(("syntax_error", "base64")) from None
    return m.unify(plain, make(data.decode(_codec(encoding), "replace")))


@builtin("base64", reads="++")
def base64_(m: Machine, plain: Term, encoded: Term) -> bool:
    wanted = [("as", "atom"), ("encoding", "iso_latin_1")]
    return base64_encoded(m, plain, encoded, make_list(wanted))


@builtin("base64url", reads="++")
def base64url(m: Machine, plain: Term, encoded: Term) -> bool:
    wanted = [("as", "atom"), ("charset", "url"), ("padding", "false")]
    return base64_encoded(m, plain, encoded, make_list(wanted))


@builtin("md5_hash", reads="+-+")
def md5_hash(m: Machine, content: Term, digest: Term, wanted: Term) -> bool:
    data = _bytes(content, options(wanted).get("encoding", "utf8"))
    return m.unify(digest, hashlib.md5(data, usedforsecurity=False).hexdigest())


@builtin("sha_hash", reads="+-+")
def sha_hash(m: Machine, content: Term, digest: Term, wanted: Term) -> bool:
    settings = options(wanted)
    name = one_of(
        "algorithm", settings.get("algorithm", "sha1"), "sha1 sha224 sha256 sha384 sha512"
    )
    data = _bytes(content, settings.get("encoding", "utf8"))
    return m.unify(digest, make_list(hashlib.new(name, data).digest()))


@builtin("hash_atom", reads="?-")
def hash_atom(m: Machine, digest: Term, hexadecimal: Term) -> bool:
    return m.unify(hexadecimal, _bytes(digest, "octet").hex())


@builtin("uuid")
def uuid(m: Machine, name: Term, wanted: Term = NIL) -> bool:
    settings = options(wanted, refused="dns url oid x500")
    if settings.get("version", 4) != 4:
        options(wanted, refused="version")
    form = one_of("format", settings.get("format", "atom"), "atom integer")
    return m.unify(name, str(uuid4()) if form == "atom" else uuid4().int)
