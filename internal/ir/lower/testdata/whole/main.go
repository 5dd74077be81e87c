package main

import "cmp"

func least[T cmp.Ordered](a, b T) T { return min(a, b) }

func main() { println(least(1, 2), least("a", "b"), cmp.Less(1, 2)) }
