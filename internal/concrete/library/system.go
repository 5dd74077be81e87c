package library

func (l *Library) addSystem() {}
