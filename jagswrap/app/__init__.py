"""The web page. Its only state is each study's folder, which `jagswrap study` can run as it is."""
