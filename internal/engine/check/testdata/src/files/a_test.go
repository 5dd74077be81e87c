package files

func _() {
	likely()
	sure() // want `sure`
}
