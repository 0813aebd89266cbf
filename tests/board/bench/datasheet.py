"""The datasheets' worked examples: the bytes to send, and the dots that they light."""


def _frame(picture: str) -> list[int]:
    rows = [line.split() for line in picture.strip().splitlines()]
    bits = str.maketrans(".#", "01")
    cells = zip(*rows, strict=True)
    return [int(row.translate(bits), 2) for cell in cells for row in cell]


# From the SCD558xA's sheet.
DISPLAYS_BYTES = """
    A0 1E 31 51 71 9E  A1 0E 24 44 64 8E  A2 0F 30 4E 61 9E  A3 1E 31 5E 70 90
    A4 10 30 50 70 9F  A5 04 2A 5F 71 91  A6 11 2A 44 64 84  A7 0F 30 4E 61 9E
"""
DISPLAYS = _frame("""
    ####. .###. .#### ####. #.... ..#.. #...# .####
    #...# ..#.. #.... #...# #.... .#.#. .#.#. #....
    #...# ..#.. .###. ####. #.... ##### ..#.. .###.
    #...# ..#.. ....# #.... #.... #...# ..#.. ....#
    ####. .###. ####. #.... ##### #...# ..#.. ####.
""")

# From the SCE578x's sheet.
ABCDEFGH_BYTES = """
    A0 04 0A 11 1F 11 11 11  A1 1F 11 11 1E 11 11 1F  A2 07 08 10 10 10 08 07
    A3 1E 11 11 11 11 11 1E  A4 1F 10 10 1E 10 10 1F  A5 1F 10 10 1E 10 10 10
    A6 0E 11 10 10 13 11 0E  A7 11 11 11 1F 11 11 11
"""
ABCDEFGH = _frame("""
    ..#.. ##### ..### ####. ##### ##### .###. #...#
    .#.#. #...# .#... #...# #.... #.... #...# #...#
    #...# #...# #.... #...# #.... #.... #.... #...#
    ##### ####. #.... #...# ####. ####. #.... #####
    #...# #...# #.... #...# #.... #.... #..## #...#
    #...# #...# .#... #...# #.... #.... #...# #...#
    #...# ##### ..### ####. ##### #.... .###. #...#
""")
