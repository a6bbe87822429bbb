# Load this file in Sage. A is the array, with 0 in its empty cells.
#
# gha/1 {"problem":{"rows":"3^3","columns":"3^3","group":"Z19","relative":1,"multiplicity":1,
# gha/1 "sum":"zero","simple":"any","compatible":true},"shape":[3,3],"row_orders":{"0":[2,1,0]},
# gha/1 "column_orders":{}}
A = matrix(ZZ, [
    [-8, 1, 7],
    [2, -5, 3],
    [6, 4, 9],
])
# gha/1 program
title = 'simple H(3;3) over Z19 with compatible orderings: exists'
remarks = ['Verified: weights, support, zero sum, simple, compatible', 'Found by search: brute force']
G = Integers(19)
row_orders = [[2, 1, 0], [0, 1, 2], [0, 1, 2]]
column_orders = [[0, 1, 2], [0, 1, 2], [0, 1, 2]]
