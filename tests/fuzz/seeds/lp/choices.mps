NAME choices
ROWS
 N gain
 L on
COLUMNS
 S1 one 'MARKER' 'SOSORG'
 x gain -1 on 1
 w gain -3
 end 'MARKER' 'SOSEND'
 y gain -2 on 1
 z gain -1
RHS
 r on 2
BOUNDS
 LO b x 1
 SC b x 4
 SI b y 3
 UP b w 2
 BV b z
SOS
 S2 SOS two 1
 x:1
 y 2
 two w 3
INDICATORS
 IF on z 1
ENDATA
