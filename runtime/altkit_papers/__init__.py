"""The papers behind the named models, each stated as a user's would be, on `altkit.Paper`.

Only scans were at hand. A formula is transcribed when its scan reads as one expression, right or
wrong. It is illegible when a part is lost or repeated, so that any reading would be a guess. Hats
are dropped, and any other reading of a bracket or a subscript is stated in the formula's note.
"""
