\ How many doors and windows should a workshop make in a day?
Maximize
 profit: 3 doors + 5 windows
Subject To
 frames:   doors <= 4
 glass:    2 windows <= 12
 assembly: 3 doors + 2 windows <= 18
End
