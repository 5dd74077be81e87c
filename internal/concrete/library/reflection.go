package library

func (l *Library) addReflection() {}
