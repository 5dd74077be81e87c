package unproven

func Div(a, b int) int { return a / b } // want `\(divzero\)`
