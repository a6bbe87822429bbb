# Load this file in Sage. A is the array, with 0 in its empty cells.
#
# gha/1 {"problem":{"rows":"3^4","columns":"4^3","group":"Z49","relative":1,"multiplicity":1,
# gha/1 "arrays":2,"sum":"zero","integer":true},"shape":[8,6]}
A = matrix(ZZ, [
    [24, -19, -5, 0, 0, 0],
    [-16, 23, -7, 0, 0, 0],
    [-2, -18, 20, 0, 0, 0],
    [-6, 14, -8, 0, 0, 0],
    [0, 0, 0, 22, -13, -9],
    [0, 0, 0, -17, 21, -4],
    [0, 0, 0, -15, 3, 12],
    [0, 0, 0, 10, -11, 1],
])
# gha/1 program
title = 'integer H(4,3;3,4) over Z49 with 2 arrays in a set: exists'
remarks = ['Verified: weights, support, set of 2 arrays, zero sum in Z', 'Found by cp-sat: the cell model']
G = Integers(49)
arrays = [[list(row)[3 * k:3 * k + 3] for row in list(A)[4 * k:4 * k + 4]] for k in range(2)]
