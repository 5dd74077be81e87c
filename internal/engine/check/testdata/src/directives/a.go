package directives

func proved()   {}
func possible() {}
func likely()   {}

func ignore() {
	likely() //absvet:ignore toy on the line
	likely() // want `likely \(toy\)`

	//absvet:ignore toy on the line above
	likely()
	likely() // want `likely`

	//absvet:ignore toy with more comments
	// before the code
	likely()

	likely() //absvet:ignore off,toy a list
	likely() //nolint:errcheck //absvet:ignore toy after another directive
	likely() //absvet:ignore off another check // want `likely`
	likely() // prose about //absvet:ignore toy // want `likely` `is no directive`
	likely() //absvet:ignored toy // want `likely` `is no directive`

	if true {
	} //absvet:ignore toy follows code // want `silences nothing`
	likely() // want `likely`

	//absvet:ignore toy covers one line // want `silences nothing`
	if true {
		likely() // want `likely`
	}
}

func audit() {
	proved()   //absvet:ignore toy needless // want `//absvet:ignore toy silences nothing; remove it \(ignore\)`
	possible() //absvet:ignore toy its level is off
	proved()   //absvet:ignore off its check is off
	likely()   //absvet:ignore // want `likely` `names no check; the checks are toy, off`
	likely()   //absvet:ignore tyo // want `likely` `names no check: "tyo" is not one of toy, off`
}

func misspelt() {
	likely() // absvet:ignore toy // want `likely` `is no directive`
	likely() //absvet: ignore toy // want `likely` `is no directive`
	likely() //Absvet:Ignore toy // want `likely` `is no directive`
	likely() /* absvet:ignore toy */ // want `likely` `is no directive`
	proved() // absvet:ignore toy // want `is no directive`
	proved() // prose about //absvet:ignore toy
}

func nolint() {
	likely() // nolint:absvet
	likely() //nolint:absvet
	likely() //nolint:errcheck, absvet // a reason
	likely() //nolint:errcheck // want `likely`
	proved() //nolint:absvet

	//nolint:absvet
	if true {
		likely()
	}
	likely() // want `likely`
}

// A nolint comment covers a whole declaration.
//
//nolint:absvet
func declaration() {
	likely()
}

func moved() {
	//absvet:ignore toy lines are counted as they are in this file
//line a.go:500
	likely()
}
