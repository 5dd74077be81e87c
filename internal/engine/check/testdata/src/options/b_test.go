package options

func _() {
	possible() // want `possible`
}
