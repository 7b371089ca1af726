g3 1 1 0	# problem seed
 4 3 1 1 1 	# vars, constraints, objectives, ranges, eqns
 1 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 2 3 2 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 1 0 1 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 7 4 	# nonzeros in Jacobian, obj. gradient
 1 1	# max name lengths: constraints, variables
 1 0 0 0 1	# common exprs: b,c,o,c1,o1
S0 1 priority
1 2
V4 0 0	#nl(e)
o5	#^
o0	#+
v0	#x
n1
n2
C0	#d
o0	#+
v4	#nl(e)
o16	#-
o3	# /
v0	#x
v1	#y
C1	#c
n0
C2	#f
n0
V5 1 4	#e
2 2
v4	#nl(e)
O0 1	#o
o54	# sumlist
3	# (n)
o3	# /
o0	#+
o2	#*
n3
v0	#x
o5	#^
v1	#y
n2
v5	#e
o3	# /
v1	#y
o0	#+
o5	#^
v0	#x
n2
n2
o16	#-
o2	#*
v0	#x
v1	#y
x1	# initial guess
0 1	#x
r	#3 ranges (rhs's)
0 1 9	#d
1 6	#c
4 0	#f
b	#4 bounds (on variables)
0 0 3	#x
2 0	#y
3	#w
0 0 1	#b
k3	#intermediate Jacobian column lengths
2
4
6
J0 3	#d
0 0
1 0
2 2
J1 2	#c
0 2
1 1
J2 2	#f
2 1
3 -1
G0 4	#o
0 0
1 0
2 0
3 1
