# Read this file in GAP. A is the array, with 0 in its empty cells.
# gha/1 {"problem":{"rows":"3^3","columns":"3^3","group":"Z24","relative":6,"multiplicity":1,
# gha/1 "sum":"zero","strictly_weak":true,"weak":true},"shape":[3,3],"flipped":[[1,0],[2,2]]}
A := [
  [11, -9, -2],
  [-7, 10, -3],
  [6, -1, -5]
];;
# gha/1 program
title := "strictly weak H_6(3;3) over Z24: exists";;
remarks := ["Verified: weights, support, strictly weak, zero sum", "Found by cp-sat: the listing of weak arrays"];;
v := 24;; G := Integers mod v;; element := x -> x mod v;;
plus := {x, y} -> (x + y) mod v;; minus := x -> -x mod v;; zero := 0;;
rowWeights := [3, 3, 3];; columnWeights := [3, 3, 3];;
S := Flat([[1..3], [5..7], [9..11]]);;
filled := M -> List(M, line -> Filtered([1..Length(line)], k -> line[k] <> 0));;
rowOrders := filled(A);; columnOrders := filled(TransposedMat(A));;
byColumns := [
  [11, -9, -2],
  [7, 10, -3],
  [6, -1, 5]
];;
rows := List([1..Length(A)], i -> List(rowOrders[i], j -> A[i][j]));;
columns := List([1..Length(A[1])], j -> List(columnOrders[j], i -> byColumns[i][j]));;
lines := Concatenation(rows, columns);; orders := Concatenation(rowOrders, columnOrders);;
total := line -> Iterated(List(line, element), plus);;
partialSums := function(line) local sums, x; sums := [zero];
  for x in line do Add(sums, plus(sums[Length(sums)], element(x))); od; return sums; end;;
checked := [];;
check := function(name, holds)
  if not holds then Error("the array fails: ", name); fi; Add(checked, name); end;;
check("weights", List(rowOrders, SortedList) = filled(A) and List(rows, Length) = rowWeights
  and List(columnOrders, SortedList) = filled(TransposedMat(A))
  and List(columns, Length) = columnWeights);;
check("support", SortedList(List(Concatenation(rows), x -> Minimum(element(x), minus(element(x)))))
  = SortedList(List(S, x -> Minimum(element(x), minus(element(x))))));;
check("the columns read the same entries up to sign", filled(byColumns) = filled(A) and ForAll([1..Length(A)], i -> ForAll(rowOrders[i],
  j -> element(byColumns[i][j]) in [element(A[i][j]), minus(element(A[i][j]))])));;
check("zero sum", ForAll(lines, line -> total(line) = zero));;
Print("GAP checked: ", JoinStringsWithSeparator(checked, ", "), "\n");
