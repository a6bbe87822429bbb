# Read this file in GAP. A is the array, with 0 in its empty cells.
# gha/1 {"problem":{"rows":"3^4","columns":"4^3","group":"Z49","relative":1,"multiplicity":1,
# gha/1 "arrays":2,"sum":"zero","integer":true},"shape":[8,6]}
A := [
  [24, -19, -5, 0, 0, 0],
  [-16, 23, -7, 0, 0, 0],
  [-2, -18, 20, 0, 0, 0],
  [-6, 14, -8, 0, 0, 0],
  [0, 0, 0, 22, -13, -9],
  [0, 0, 0, -17, 21, -4],
  [0, 0, 0, -15, 3, 12],
  [0, 0, 0, 10, -11, 1]
];;
# gha/1 program
title := "integer H(4,3;3,4) over Z49 with 2 arrays in a set: exists";;
remarks := ["Verified: weights, support, set of 2 arrays, zero sum in Z", "Found by cp-sat: the cell model"];;
v := 49;; G := Integers mod v;; element := x -> x mod v;;
plus := {x, y} -> (x + y) mod v;; minus := x -> -x mod v;; zero := 0;;
rowWeights := [3, 3, 3, 3, 3, 3, 3, 3];; columnWeights := [4, 4, 4, 4, 4, 4];;
S := Flat([[1..24]]);;
filled := M -> List(M, line -> Filtered([1..Length(line)], k -> line[k] <> 0));;
rowOrders := filled(A);; columnOrders := filled(TransposedMat(A));;
byColumns := A;;
arrays := List([0..1], k -> A{[1..4] + k * 4}{[1..3] + k * 3});;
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
check("set of 2 arrays", ForAll([1..Length(A)], i -> ForAll(rowOrders[i], j -> QuoInt(i - 1, 4) = QuoInt(j - 1, 3))));;
check("zero sum in Z", ForAll(lines, line -> Sum(line) = 0));;
Print("GAP checked: ", JoinStringsWithSeparator(checked, ", "), "\n");
