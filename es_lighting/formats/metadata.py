"""PNG, JPEG and WebP files cut down to what gives their pixels, without compressing them again."""

import re
import struct

_PNG_SIGNATURE_BYTES, _PNG_BIT_DEPTH, _PNG_COLOR_TYPE = 8, 24, 25  # offsets in the file
_PNG_PALETTE = 3

_SOS, _EOI, _JFIF, _ADOBE = 0xDA, 0xD9, 0xE0, 0xEE
# Baseline, extended and progressive frames; Huffman tables, quantisation tables, restart interval.
_JPEG_KEPT = (0xC0, 0xC1, 0xC2, 0xC4, 0xDB, 0xDD, _SOS)
_JPEG_DROPPED = (*range(0xE0, 0xF0), 0xFE)  # application data and comments
_MARKER = re.compile(rb"\xff[^\0\xff\xd0-\xd7]")

_WEBP_HAS_ALPHA = 0x10


def bare_png(data: bytes) -> bytes | None:
    """None if it is damaged, or has 16 bits, which programs round in different ways."""
    kept = {b"IHDR", b"tRNS", b"IDAT"}
    if data[_PNG_COLOR_TYPE] == _PNG_PALETTE:
        kept.add(b"PLTE")
    at = _PNG_SIGNATURE_BYTES
    pieces = [data[:at]]
    while at + 12 <= len(data) and data[_PNG_BIT_DEPTH] <= 8:
        length, kind = struct.unpack_from(">I4s", data, at)
        if kind == b"IEND":
            return b"".join([*pieces, b"\0\0\0\0IEND\xaeB`\x82"])
        if kind in kept:
            pieces.append(data[at : at + length + 12])
        at += length + 12
    return None


def bare_jpeg(data: bytes) -> bytes | None:
    """None if it is damaged, or of a kind that browsers do not all read."""
    pieces, at = [data[:2]], 2
    while marker := _MARKER.search(data, at):
        start, kind = marker.start(), marker[0][1]
        if kind == _EOI:
            return b"".join([*pieces, marker[0]])
        at = start + 2 + int.from_bytes(data[start + 2 : start + 4])
        body = data[start + 4 : at]
        if kind == _SOS and (after_scan := _MARKER.search(data, at)):
            at = after_scan.start()
        # These two tell a decoder whether the channels are YCbCr or RGB, so are written anew.
        if kind == _JFIF and body.startswith(b"JFIF\0"):
            pieces.append(b"\xff\xe0\0\x10JFIF\0\1\1\0\0\1\0\1\0\0")
        elif kind == _ADOBE and body.startswith(b"Adobe") and len(body) >= 12:
            pieces.append(b"\xff\xee\0\x0eAdobe\0\x64\0\0\0\0" + body[11:12])
        elif kind in _JPEG_KEPT:
            pieces.append(data[start:at])
        elif kind not in _JPEG_DROPPED:
            return None
    return None


def bare_webp(data: bytes) -> bytes | None:
    """None if it is animated or damaged."""
    pieces, at = [b"WEBP"], 12
    while at + 8 < len(data):
        kind, length = struct.unpack_from("<4sI", data, at)
        chunk = data[at : at + 8 + length + length % 2]
        if kind == b"VP8X":  # its flags announce the other chunks
            pieces.append(chunk[:8] + bytes([chunk[8] & _WEBP_HAS_ALPHA]) + chunk[9:])
        elif kind == b"ALPH":
            pieces.append(chunk)
        elif kind in (b"VP8 ", b"VP8L"):
            body = b"".join([*pieces, chunk])
            return struct.pack("<4sI", b"RIFF", len(body)) + body
        at += len(chunk)
    return None
