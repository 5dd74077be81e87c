package possible

func use(...any)

const debug = false

func Needless(p *int, n uint) {
	if p == nil || debug {
		return
	}
	if p != nil { // want `^p != nil is always true \(constcond\)$`
		use()
	}
	if n < 0 || n > 9 { // want `n < 0 is always false`
		use()
	}
}
