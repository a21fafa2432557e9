"""XLSX, XLS and ODS. calamine reads the values; a survey of each sheet finds what calamine leaves out."""
