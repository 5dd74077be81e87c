package possible

func step() error

func optionalSuffix(name string, plural bool) string {
	var suffix string
	if plural {
		suffix = "s"
	}
	return name + suffix // want `suffix .* may still be empty`
}

func search(all []*int) int {
	var last *int
	for _, p := range all {
		last = p
	}
	return *last // want `last .* may still be nil`
}

func zeroIsMeant(all []int) (int, bool, []int, error) {
	var (
		total, best int
		any         bool
		copied      []int
		err         error
	)
	for _, n := range all {
		total += n
		best, any, copied, err = n, true, all, step()
	}
	if best == 0 {
		return total, any, copied, err
	}
	return best, any, copied, err
}
