"""Result files, certificates, .npz and .mat."""
