\ Every basis is degenerate; leftmost-topmost pivoting cycles.
Maximize
 obj: 0 x1 + 0 x2 + 2 x3 + 2 x4 - 8 x5 - 2 x6
Subject To
 r1: x2 - 7 x3 - 3 x4 + 7 x5 + 2 x6 = 0
 r2: x1 + 2 x3 + x4 - 3 x5 - x6 = 0
End
