Maximize
 x + y
Subject To
 near: x - y <= 1
End
