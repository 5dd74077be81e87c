package a

func Wrong() int64 {
	var limit any = 10
	return limit.(int64) // want `limit\.\(int64\).* \(typeassert\)`
}

func Right() int {
	var limit any = 10
	return limit.(int)
}

func CommaOK() (int64, bool) {
	var limit any = 10
	n, ok := limit.(int64)
	return n, ok
}

// An unknown argument is no evidence.
func Unknown(v any) int { return v.(int) }
