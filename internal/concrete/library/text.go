package library

func (l *Library) addText() {}
