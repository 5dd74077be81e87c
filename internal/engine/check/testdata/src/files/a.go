package files

func proved()   {}
func unproven() {}
func possible() {}
func likely()   {}
func sure()     {}

func _() {
	proved()
	unproven()
	possible()
	likely() // want `likely`
	sure()   // want `sure`
}
