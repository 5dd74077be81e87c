package likely

func use(...any)

func size(n int, unit string) int {
	var scale int
	switch unit {
	case "KB":
		scale = 1 << 10
	case "MB":
		scale = 1 << 20
	}
	return n * scale // want `scale is not assigned on every path, and may still be 0 \(uninit\)`
}

func sizeChecked(n int, unit string) int {
	var scale int
	switch unit {
	case "KB":
		scale = 1 << 10
	case "MB":
		scale = 1 << 20
	default:
		panic(unit)
	}
	return n * scale
}

func fail() { panic("unknown unit") }

func sizeOrFail(n int, unit string) int {
	var scale int
	if unit == "KB" {
		scale = 1 << 10
	} else {
		fail()
	}
	return n * scale
}

type shape int

const (
	line shape = iota
	triangle
	square
)

func missingConstant(s shape) string {
	var name string
	switch s {
	case line:
		name = "line"
	case triangle:
		name = "triangle"
	}
	return name // want `name .* may still be empty`
}

func allConstants(s shape) string {
	var name string
	switch s {
	case line:
		name = "line"
	case triangle, square:
		name = "polygon"
	}
	return name
}

func forgottenInOneBranch(n int) {
	var width, height int
	if n < 10 {
		width, height = 1, 1
	} else if n < 100 {
		width = 2
	} else {
		width, height = 3, 3
	}
	use(width, height) // want `height .* may still be 0`
}

type config struct{ workers int }

func divisor(jobs int, c *config) int {
	var workers int
	if c != nil {
		workers = c.workers
	}
	return jobs / workers // want `workers .* may still be 0`
}

func pointer(fresh bool) int {
	var c *config
	if fresh {
		c = new(config)
	}
	return c.workers // want `c .* may still be nil`
}

func mapWrite(fresh bool) {
	var m map[int]int
	if fresh {
		m = map[int]int{}
	}
	m[0] = 1 // want `m .* may still be nil`
}

func sameCondition(fresh bool) int {
	var c *config
	if fresh {
		c = new(config)
	}
	if !fresh {
		return 0
	}
	return c.workers
}

func masked(header byte) int {
	var size int
	switch header & 1 {
	case 0:
		size = 4
	case 1:
		size = 8
	}
	return size
}

func optionalSuffix(name string, plural bool) string {
	var suffix string
	if plural {
		suffix = "s"
	}
	return name + suffix
}
