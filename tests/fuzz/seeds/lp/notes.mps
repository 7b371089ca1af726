NAME notes
ROWS
 N  cost $ in euros
 G  need
COLUMNS
    x         cost               1.0   $ a comment
              need               2.0
RHS
    rhs       cost               3.0
ENDATA
IMPORTANCES
x 1
