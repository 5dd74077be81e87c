package pointsto

// find returns the representative of n, and shortens the path to it.
func find(parent []node, n node) node {
	for parent[n] != n {
		parent[n] = parent[parent[n]]
		n = parent[n]
	}
	return n
}

// root is find for concurrent readers.
func root(parent []node, n node) node {
	for parent[n] != n {
		n = parent[n]
	}
	return n
}
