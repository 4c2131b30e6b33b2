NAME whole
ROWS
 N cost
 G need
COLUMNS
 M 'MARKER' 'INTORG'
 x cost 30 need 7
 y cost 41 need 10
 M 'MARKER' 'INTEND'
RHS
 RHS need 45
BOUNDS
 UP B x 10
 UP B y 10
ENDATA
