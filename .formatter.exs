[inputs: ["{mix,.formatter}.exs", "{lib,test,bench,examples,scripts,docs}/**/*.{ex,exs}"]]
