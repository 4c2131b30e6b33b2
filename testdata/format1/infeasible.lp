Minimize
 x
Subject To
 low: x + y >= 4
 high: x + 2 y <= 3
End
