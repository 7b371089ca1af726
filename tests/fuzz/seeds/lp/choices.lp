Maximize
 gain: x + 2 y + 3 w + z
Subject To
 on: z = 1 -> x + y <= 2
Bounds
 1 <= x <= 4
 y <= 3
 w <= 2
Binaries
 z
Semi-Continuous
 x
SOS
 one: S1:: x:1 w:2
 two: S2:: x:1 y:2 w:3
End
