\ The origin violates two rows. One artificial variable makes up for both.
Maximize
 z: x1 - x2 + x3
Subject To
 r1: 2 x1 - x2 + 2 x3 <= 4
 r2: 2 x1 - 3 x2 + x3 <= -5
 r3: - x1 + x2 - 2 x3 <= -1
End
