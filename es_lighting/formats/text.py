"""Reading files within a size limit, and text in the encodings that people save it in."""

import codecs
import re
import stat
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product
from pathlib import Path

from es_lighting.errors import InputError, notice

# UTF-32 first: its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_WESTERN, _CHINESE = "Windows-1252", "GBK"
_CODE_PAGES = (_CHINESE, _WESTERN, "cp932", "cp1251", "cp1250", "cp949", "cp950")
_PADDING = "\0\x1a"  # what C exporters and DOS editors leave at the end
_SAMPLE = 4096
_PLACEHOLDERS = {
    r"version https://(git-lfs|hawser)": (
        'this is a Git LFS pointer, not the file itself. Fetch that with "git lfs pull", or '
        "download the raw file."
    ),
    r"(?is)(<\?xml[^>]*>\s*|<!--((?!-->).)*+-->\s*)*+<(!doctype\s+html|html|head|body)\b": (
        "this is a web page (HTML), not the file itself. Download it again, by the site's "
        "Download or Raw button."
    ),
}


def check_file(path: Path, *, limit: int) -> None:
    """Refuse what is not an ordinary file of at most `limit` bytes."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from error
    except OSError as error:
        raise _unreadable(path, error) from error
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or pipe"
        raise InputError(f"{path}: this is {kind}. Give the name of a file.")
    if status.st_size > limit:
        raise InputError(
            f"{path}: the file has {status.st_size:,} bytes, over the limit of "
            f"{limit / 2**20:,g} MB for its kind. Use a smaller one."
        )
    with suppress(OSError), path.open("rb") as file:  # whoever reads it next says why it failed
        refuse_placeholder(file.read(_SAMPLE), path)


def refuse_placeholder(data: bytes, path: Path) -> None:
    """Refuse a Git LFS pointer or a web page, which downloads often give in place of a file."""
    head = data[:_SAMPLE]
    start = head.decode(wide_or_marked_encoding(head) or "latin-1", errors="replace")
    for pattern, message in _PLACEHOLDERS.items():
        if re.match(pattern, start.lstrip("\ufeff \t\r\n")):
            raise InputError(f"{path}: {message}")


def read_bytes(path: Path, *, limit: int) -> bytes:
    check_file(path, limit=limit)
    try:
        return path.read_bytes()
    except OSError as error:
        raise _unreadable(path, error) from error


def read_text(path: Path, *, limit: int) -> str:
    """The file's text, with every line ending as \\n."""
    return decode_text(read_bytes(path, limit=limit), path)


def decode_text(data: bytes, path: Path) -> str:
    """As `read_text`, for bytes already read from `path`."""
    if encoding := wide_or_marked_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}: line {line}: the file starts as {encoding} text but is cut short or "
                "damaged here. Save it again as UTF-8."
            ) from error
    else:
        _refuse_binary(b"\0" in data.rstrip(_PADDING.encode()), path)
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = _decode_code_page(data, path)
    # A mark turns up mid-file where two files were joined.
    text = text.rstrip(_PADDING).replace("\ufeff", "")
    _refuse_binary("\0" in text, path)
    return re.sub("\r(?:\r?\n)?", "\n", text) if "\r" in text else text


def wide_or_marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's pattern of zeros, gives away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for low, high, encoding in ((even, odd, "UTF-16-LE"), (odd, even, "UTF-16-BE")):
        if high.count(0) > max(len(high) / 4, 10 * low.count(0)):
            return encoding
    return None


def spellings(name: str) -> Iterator[str]:
    """The name, then what it would be had its file been in another code page than was guessed."""
    yield name
    if name.isascii():
        return
    for guessed, actual in product((_WESTERN, _CHINESE, "UTF-8"), ("UTF-8", *_CODE_PAGES)):
        # An archive unpacked on Linux keeps the raw bytes of its names, as escapes.
        with suppress(UnicodeError):
            errors = "surrogateescape" if actual == "UTF-8" else "strict"
            yield name.encode(guessed).decode(actual, errors)


def _decode_code_page(data: bytes, path: Path) -> str:
    """Windows-1252 or GBK, whichever makes words; with a notice where that is unclear."""
    runs = list(islice(re.finditer(rb"[\x80-\xff]+", data), _SAMPLE))
    western = sum(len(run[0]) for run in runs if _looks_western(run))
    chinese = sum(len(run[0]) for run in runs if _looks_chinese(run[0]))
    encoding, support = _WESTERN, western
    if chinese > western:
        with suppress(UnicodeDecodeError):
            data.decode(_CHINESE)
            encoding, support = _CHINESE, chinese
    text = data.decode(encoding, errors="replace")
    if min(western, chinese) == support or support < 0.8 * sum(len(run[0]) for run in runs):
        _warn_of_guess(text, encoding, path)
    return text


def _looks_western(run: re.Match[bytes]) -> bool:
    """Accents and signs come alone, or a few letters together inside a word."""
    around = (
        run.string[max(run.start() - 1, 0) : run.start()],
        run.string[run.end() : run.end() + 1],
    )
    letters = run[0].decode(_WESTERN, errors="replace")
    inside_word = any(byte.isalpha() for byte in around)
    letters = letters.strip("“”„…") or "."
    return len(letters) == 1 or (len(letters) <= 3 and letters.isalpha() and inside_word)


def _looks_chinese(run: bytes) -> bool:
    """Nearly all Chinese text keeps to GBK's punctuation and its 3,755 common characters."""
    common = sum(0xA1 <= lead <= 0xA3 or 0xB0 <= lead <= 0xD7 for lead in run[:_SAMPLE:2])
    return len(run) >= 2 and common > len(run[:_SAMPLE]) / 4


def _warn_of_guess(text: str, encoding: str, path: Path) -> None:
    outside_comments = re.search(r"^(?:(?!//)[^#\n\x80-\U0010ffff])*+[^\0-\x7f].*", text, re.M)
    if outside_comments:
        line = text.count("\n", 0, outside_comments.start()) + 1
        notice(
            f"{path}: line {line}: the encoding is unclear; read as {encoding}, it says "
            f"{outside_comments[0].strip()[:60]!r}. If that is wrong, save the file as UTF-8."
        )


def _refuse_binary(has_zero_bytes: bool, path: Path) -> None:
    if has_zero_bytes:
        raise InputError(f"{path}: this is binary data, not text. Check that it is the right file.")


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot read it ({error.strerror}). Check its permissions.")
