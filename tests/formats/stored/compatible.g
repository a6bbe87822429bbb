# Read this file in GAP. A is the array, with 0 in its empty cells.
# gha/1 {"problem":{"rows":"3^3","columns":"3^3","group":"Z19","relative":1,"multiplicity":1,
# gha/1 "sum":"zero","simple":"any","compatible":true},"shape":[3,3],"row_orders":{"0":[2,1,0]},
# gha/1 "column_orders":{}}
A := [
  [-8, 1, 7],
  [2, -5, 3],
  [6, 4, 9]
];;
# gha/1 program
title := "simple H(3;3) over Z19 with compatible orderings: exists";;
remarks := ["Verified: weights, support, zero sum, simple, compatible", "Found by search: brute force"];;
v := 19;; G := Integers mod v;; element := x -> x mod v;;
plus := {x, y} -> (x + y) mod v;; minus := x -> -x mod v;; zero := 0;;
rowWeights := [3, 3, 3];; columnWeights := [3, 3, 3];;
S := Flat([[1..9]]);;
filled := M -> List(M, line -> Filtered([1..Length(line)], k -> line[k] <> 0));;
rowOrders := List([[2, 1, 0], [0, 1, 2], [0, 1, 2]], order -> order + 1);;
columnOrders := List([[0, 1, 2], [0, 1, 2], [0, 1, 2]], order -> order + 1);;
rows := List([1..Length(A)], i -> List(rowOrders[i], j -> A[i][j]));;
columns := List([1..Length(A[1])], j -> List(columnOrders[j], i -> A[i][j]));;
lines := Concatenation(rows, columns);; orders := Concatenation(rowOrders, columnOrders);;
total := line -> Iterated(List(line, element), plus);;
partialSums := function(line) local sums, x; sums := [zero];
  for x in line do Add(sums, plus(sums[Length(sums)], element(x))); od; return sums; end;;
checked := [];;
check := function(name, holds)
  if not holds then Error("the array fails: ", name); fi; Add(checked, name); end;;
tourLength := function() local after, i, j, steps;
  after := function(order, x) return order[Position(order, x) mod Length(order) + 1]; end;
  i := 1; j := rowOrders[1][1]; steps := 0;
  repeat j := after(rowOrders[i], j); i := after(columnOrders[j], i); steps := steps + 1;
  until i = 1 and j = rowOrders[1][1]; return steps; end;;
check("weights", List(rowOrders, SortedList) = filled(A) and List(rows, Length) = rowWeights
  and List(columnOrders, SortedList) = filled(TransposedMat(A))
  and List(columns, Length) = columnWeights);;
check("support", SortedList(List(Concatenation(rows), x -> Minimum(element(x), minus(element(x)))))
  = SortedList(List(S, x -> Minimum(element(x), minus(element(x))))));;
check("zero sum", ForAll(lines, line -> total(line) = zero));;
check("simple", ForAll(List(lines, partialSums), sums -> IsDuplicateFree(sums{[2..Length(sums)]})
  and IsDuplicateFree(sums{[1..Length(sums) - 1]})));;
check("compatible", tourLength() = Sum(rowWeights));;
Print("GAP checked: ", JoinStringsWithSeparator(checked, ", "), "\n");
