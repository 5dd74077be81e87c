package a

func Share(jobs, workers int) int {
	if workers < 0 {
		return 0
	}
	return jobs / workers // want `workers is 0 in jobs / workers \(divzero\)`
}

func CheckedShare(jobs, workers int) int {
	if workers <= 0 {
		return 0
	}
	return jobs / workers
}

func Wrap(i, n int) int { return i % n }

// The finding stands at the call that passes the zero.
func Caller(i int) int {
	return Wrap(i, 0) // want `Wrap\(i, 0\)`
}

func Float(x float64) float64 {
	zero := 0.0
	return x / zero
}
