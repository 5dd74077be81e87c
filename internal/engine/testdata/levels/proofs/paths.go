package proofs

import "errors"

func open(name string) (*Node, error) {
	if name == "" {
		return nil, errors.New("no name")
	}
	return &Node{}, nil
}

func first(s []int) (*Node, bool) {
	if len(s) == 0 {
		return nil, false
	}
	return &Node{Count: s[0]}, true
}

func Results(name string, s []int) int {
	n, err := open(name)
	if err != nil {
		return 0
	}
	if m, ok := first(s); ok {
		return m.Count + s[0] // is proved
	}
	return n.Count // is proved
}

func Flag(verbose bool) int {
	var n *Node
	if verbose {
		n = &Node{}
	}
	println()
	if verbose {
		return n.Count // is proved
	}
	return 0
}

func KeptInBool(n *Node, s []int, i int) int {
	usable := n != nil && i >= 0 && i < len(s)
	println()
	if usable {
		return n.Count + s[i] // is proved
	}
	return 0
}

func validate(s []int, i int) error {
	if i < 0 || i >= len(s) {
		return errors.New("out of range")
	}
	return nil
}

func inRange(s []int, i int) bool { return i >= 0 && i < len(s) }

func Helpers(s []int, i, j int) int {
	if validate(s, i) != nil || !inRange(s, j) {
		return 0
	}
	return s[i] + s[j] // is proved
}

func at(s []int, i int) int { return s[i] } // is proved

func Callers(s []int) int {
	if len(s) < 3 {
		return 0
	}
	return at(s, 2) + at([]int{1, 2, 3, 4, 5, 6}, 5)
}
