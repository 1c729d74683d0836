-- A few blocks of the Parthenon frieze. Make the database with: sqlite3 frieze.db < frieze.sql
CREATE TABLE blocks (
  id TEXT PRIMARY KEY,
  side TEXT NOT NULL,
  number TEXT NOT NULL,
  scene TEXT,
  museum TEXT
);

CREATE TABLE subjects (
  block_id TEXT NOT NULL REFERENCES blocks,
  term TEXT NOT NULL,
  PRIMARY KEY (block_id, term)
);

INSERT INTO blocks VALUES
  ('E-4', 'East', 'IV', 'Four gods sit beside a group of standing men.', 'British Museum, London'),
  ('E-5', 'East', 'V', 'The peplos is handed over, between seated gods.', 'British Museum, London'),
  ('E-6', 'East', 'VI', 'Seated gods await the procession.', 'Acropolis Museum, Athens'),
  ('E-7', 'East', 'VII', 'Young women walk in procession, met by two officials.', 'Musée du Louvre, Paris'),
  ('N-2', 'North', 'II', 'Youths lead cattle to the sacrifice.', 'Acropolis Museum, Athens'),
  ('N-6', 'North', 'VI', 'Youths carry water jars on their shoulders.', 'Acropolis Museum, Athens'),
  ('W-2', 'West', 'II', 'Two horsemen ride off, and the first looks back.', 'British Museum, London'),
  ('W-8', 'West', 'VIII', 'A bearded man holds back a rearing horse.', 'Acropolis Museum, Athens');

INSERT INTO subjects VALUES
  ('E-4', 'Ares'), ('E-4', 'Demeter'), ('E-4', 'Dionysos'), ('E-4', 'Hermes'),
  ('E-5', 'Athena'), ('E-5', 'Hephaistos'), ('E-5', 'Hera'), ('E-5', 'Peplos'), ('E-5', 'Zeus'),
  ('E-6', 'Apollo'), ('E-6', 'Artemis'), ('E-6', 'Poseidon'),
  ('E-7', 'Ergastinai'),
  ('N-2', 'Cattle'), ('N-2', 'Sacrifice'),
  ('N-6', 'Hydriai'),
  ('W-2', 'Horsemen'), ('W-2', 'Horses'),
  ('W-8', 'Horses');
