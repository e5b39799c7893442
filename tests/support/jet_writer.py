"""Write a small Jet 3 or Jet 4 database, with the irregularities that a used one has.

It shares no code with the reader, and the tests have mdbtools confirm what it writes.
"""

import itertools
import struct

BOOLEAN, LONG, TEXT, OLE, MEMO = 1, 4, 10, 11, 12
_MOVED_HERE, _MOVED, _DELETED = 0x8000, 0x4000, 0xC000
_CATALOGUE = {"Id": LONG, "Name": TEXT, "Type": LONG, "Flags": LONG, "LvProp": OLE}


def jet_bytes(tables, version=4, encoding="cp1252", first_page=3, stated=1252):
    """`tables` gives each name its columns (name: type) and its rows (name: value).

    Every third row has moved to another page, each is followed by a deleted copy, and each table
    has a page that it gave up. A high `first_page` makes the usage maps those of a large file.
    `stated` is the header's code page, which need not be that of the text.
    """
    file = _File(version, encoding, first_page, stated)
    entries = [{"Id": 2, "Name": "MSysObjects", "Type": 1, "Flags": 2}]
    for name, (columns, rows) in tables.items():
        page = file.reserve()
        file.table(page, columns, rows)
        entries.append({"Id": page, "Name": name, "Type": 1, "Flags": 0})
    file.table(2, _CATALOGUE, entries)
    return b"".join(page.ljust(file.size, b"\0") for page in file.pages)


def _rc4(key, data):
    state, j = list(range(256)), 0
    for i in range(256):
        j = (j + state[i] + key[i % len(key)]) % 256
        state[i], state[j] = state[j], state[i]
    out, j = bytearray(), 0
    for i, byte in enumerate(data, 1):
        j = (j + state[i]) % 256
        state[i], state[j] = state[j], state[i]
        out.append(byte ^ state[(state[i] + state[j]) % 256])
    return bytes(out)


class _File:
    def __init__(self, version, encoding, first_page, stated):
        self.is_old, self.encoding = version == 3, encoding
        self.size, self.word = (2048, "<B") if self.is_old else (4096, "<H")
        masked = _rc4(bytes.fromhex("c7da396b"), struct.pack("<36xH88x", stated))
        head = b"\0\1\0\0Standard Jet DB\0" + struct.pack("<I", version - 3) + masked
        self.pages = [head] + [b""] * (first_page - 1)

    def reserve(self, content=b""):
        self.pages.append(content)
        return len(self.pages) - 1

    def data_page(self, owner, rows):
        """`rows` has flags and content for each."""
        head = b"\1\1\0\0" + owner + bytes(0 if self.is_old else 4) + struct.pack("<H", len(rows))
        body = b""
        for flags, row in rows:
            body = row + body
            head += struct.pack("<H", flags | self.size - len(body))
        assert len(head + body) <= self.size
        return self.reserve(head + body.rjust(self.size - len(head), b"\0"))

    def table(self, page, columns, rows):
        owner = struct.pack("<I", page)
        used, pending = [], []
        for index, values in enumerate(rows):
            row = self.row(columns, values)
            if index % 3 == 2:
                used.append(self.data_page(owner, [(_DELETED, b""), (_MOVED_HERE, row)]))
                entries = [(_MOVED, struct.pack("<I", used[-1] << 8 | 1))]
            else:
                entries = [(0, row), (_DELETED, row[:200])]
            if sum(len(content) + 2 for _, content in pending + entries) > self.size - 14:
                used.append(self.data_page(owner, pending))
                pending = []
            pending += entries
        used.append(self.data_page(owner, pending))
        self.data_page(owner, pending)
        definition = self.definition(columns, len(rows), self.usage_map(used))
        pieces = _pieces(definition, self.size - 8)
        places = [page, *(self.reserve() for _ in pieces[1:])]
        for place, following, piece in zip(places, [*places[1:], 0], pieces, strict=True):
            self.pages[place] = b"\2\1VC" + struct.pack("<I", following) + piece

    def usage_map(self, used):
        def bits(first, size):
            chosen = (page - first for page in used if 0 <= page - first < 8 * size)
            return sum(1 << bit for bit in chosen).to_bytes(size, "little")

        if max(used) < 512:
            row = b"\0" + struct.pack("<I", min(used) // 8 * 8) + bits(min(used) // 8 * 8, 64)
        else:
            row = b"\1"
            for index in range(17):
                bitmap = bits(index * (self.size - 4) * 8, self.size - 4)
                row += struct.pack("<I", self.reserve(b"\5\1\0\0" + bitmap) if any(bitmap) else 0)
        return self.data_page(bytes(4), [(0, row)]) << 8

    def definition(self, columns, row_count, usage_map):
        variable = [name for name, kind in columns.items() if kind > LONG]
        fixed = [name for name, kind in columns.items() if kind == LONG]
        counts = (0x4E, len(columns), len(variable), len(columns), 0, 0, usage_map, usage_map)
        data = struct.pack("<4xI4xB3H4I" if self.is_old else "<8xI20xB3H4I", row_count, *counts)
        for number, (name, kind) in enumerate(columns.items()):
            turn = variable.index(name) if name in variable else 0
            offset = 4 * fixed.index(name) if name in fixed else 0
            size = {BOOLEAN: 1, LONG: 4, TEXT: 255}.get(kind, 0)
            layout = "<B3H6xB2H" if self.is_old else "<B4x3H4xB5x2H"
            data += struct.pack(
                layout, kind, number, turn, number, 2 | (kind <= LONG), offset, size
            )
        for name in columns:
            coded = name.encode("ascii" if self.is_old else "utf-16-le")
            data += struct.pack(self.word, len(coded)) + coded
        return data

    def row(self, columns, values):
        """Columns after the last one with a value were added to the table after this row."""
        names = list(columns)
        while len(names) > 3 and names[-1] not in values and columns[names[-1]] > LONG:
            names.pop()
        data = struct.pack(self.word, len(names))
        data += b"".join(struct.pack("<i", values.get(n) or 0) for n in names if columns[n] == LONG)
        offsets = [len(data)]
        for name in (name for name in names if columns[name] > LONG):
            if values.get(name) is not None:
                text = self.text(values[name])
                data += self.memo(text) if columns[name] == MEMO else text
            offsets.append(len(data))
        is_set = [
            bool(values.get(name)) if columns[name] == BOOLEAN else values.get(name) is not None
            for name in names
        ]
        mask = sum(bit << at for at, bit in enumerate(is_set))
        tail = struct.pack(self.word, len(offsets) - 1)
        tail += mask.to_bytes((len(names) + 7) // 8, "little")
        if not self.is_old:
            return data + struct.pack(f"<{len(offsets)}H", *reversed(offsets)) + tail
        data += bytes(offset % 256 for offset in reversed(offsets))
        jumps = []
        while (len(data + tail) + len(jumps) - 1) // 256 > len(jumps):
            bound = 256 * (len(jumps) + 1)
            jumps.append(next((at for at, offset in enumerate(offsets) if offset >= bound), 0xFF))
        return data + bytes(reversed(jumps)) + tail

    def text(self, text):
        if self.is_old:
            return text.encode(self.encoding)
        wide = text.encode("utf-16-le")
        if len(text) % 2 == 0 or any(
            ord(letter) % 256 == 0 or letter > "\uffff" for letter in text
        ):
            return wide
        runs = itertools.groupby(text, lambda letter: letter > "\xff")
        coded = [
            "".join(run).encode("utf-16-le" if is_wide else "latin-1") for is_wide, run in runs
        ]
        return b"\xff\xfe" + b"\0" * (text[0] > "\xff") + b"\0".join(coded)

    def memo(self, text):
        if len(text) <= 32:
            return struct.pack("<I8x", len(text) | 1 << 31) + text
        if len(text) <= self.size - 100:
            page = self.data_page(b"LVAL", [(0, b"other"), (0, text)])
            return struct.pack("<II4x", len(text) | 1 << 30, page << 8 | 1)
        pointer = 0
        for piece in reversed(_pieces(text, self.size - 21)):
            pointer = self.data_page(b"LVAL", [(0, struct.pack("<I", pointer) + piece)]) << 8
        return struct.pack("<II4x", len(text), pointer)


def _pieces(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]
