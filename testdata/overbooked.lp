\ The workshop has taken more orders than it can make.
Maximize
 profit: 3 doors + 5 windows
Subject To
 glass:    2 windows <= 12
 assembly: 3 doors + 2 windows <= 18
 orders:   doors + windows >= 9
End
