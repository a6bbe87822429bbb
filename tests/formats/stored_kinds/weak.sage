# Load this file in Sage. A is the array, with 0 in its empty cells.
#
# gha/1 {"problem":{"rows":"3^3","columns":"3^3","group":"Z24","relative":6,"multiplicity":1,
# gha/1 "sum":"zero","strictly_weak":true,"weak":true},"shape":[3,3],"flipped":[[1,0],[2,2]]}
A = matrix(ZZ, [
    [11, -9, -2],
    [-7, 10, -3],
    [6, -1, -5],
])
# gha/1 program
title = 'strictly weak H_6(3;3) over Z24: exists'
remarks = ['Verified: weights, support, strictly weak, zero sum', 'Found by cp-sat: the listing of weak arrays']
G = Integers(24)
# A is as the rows read it. The columns read these cells negated.
flipped = [(1, 0), (2, 2)]
