package master

// Problem is the model in the form that the internal packages take.
var Problem = (*Model).problem
